<?xml version="1.0" encoding="UTF-8"?>
<Report xmlns="http://xml.kishou.go.jp/jmaxml1/">
  <Control>
    <Title>指定河川洪水予報</Title>
    <DateTime>2026-07-07T05:40:00Z</DateTime>
    <Status>訓練</Status>
    <EditorialOffice>太田川河川事務所</EditorialOffice>
    <PublishingOffice>太田川河川事務所 広島地方気象台 下関地方気象台</PublishingOffice>
  </Control>
  <Head xmlns="http://xml.kishou.go.jp/jmaxml1/informationBasis1/">
    <Title>小瀬川レベル２氾濫注意報</Title>
    <ReportDateTime>2026-07-07T14:40:00+09:00</ReportDateTime>
    <TargetDateTime>2026-07-07T14:40:00+09:00</TargetDateTime>
    <EventID>870708000100</EventID>
    <InfoType>発表</InfoType>
    <Serial>1</Serial>
    <InfoKind>指定河川洪水予報</InfoKind>
    <InfoKindVersion>1.1_1</InfoKindVersion>
    <Headline>
      <Text>【警戒レベル２情報［洪水］】〔新規〕小瀬川では、氾濫注意水位に到達し、今後、水位はさらに上昇する見込み</Text>
      <Information type="指定河川洪水予報（予報区域）">
        <Item>
          <Kind>
            <Name>レベル２氾濫注意報</Name>
            <Code>20</Code>
            <Condition>レベル２氾濫注意報（発表）</Condition>
          </Kind>
          <Areas codeType="指定河川洪水予報（予報区域）">
            <Area>
              <Name>小瀬川</Name>
              <Code>870708000100</Code>
            </Area>
          </Areas>
        </Item>
      </Information>
      <Information type="指定河川洪水予報（河川）">
        <Item>
          <Kind>
            <Name>レベル２氾濫注意報</Name>
            <Code>20</Code>
            <Condition>レベル２氾濫注意報（発表）</Condition>
          </Kind>
          <Areas codeType="河川">
            <Area>
              <Name>小瀬川</Name>
              <Code>8707080001</Code>
            </Area>
          </Areas>
        </Item>
      </Information>
      <Information type="指定河川洪水予報（府県予報区等）">
        <Item>
          <Kind>
            <Name>レベル２氾濫注意報</Name>
            <Code>20</Code>
            <Condition>レベル２氾濫注意報（発表）</Condition>
          </Kind>
          <Areas codeType="気象情報／府県予報区・細分区域等">
            <Area>
              <Name>広島県</Name>
              <Code>340000</Code>
            </Area>
            <Area>
              <Name>山口県</Name>
              <Code>350000</Code>
            </Area>
          </Areas>
        </Item>
      </Information>
    </Headline>
  </Head>
  <Body xmlns="http://xml.kishou.go.jp/jmaxml1/body/meteorology1/" xmlns:jmx_eb="http://xml.kishou.go.jp/jmaxml1/elementBasis1/">
    <Warning type="指定河川洪水予報">
      <Item>
        <Kind>
          <Property>
            <Type>主文</Type>
            <Text>【警戒レベル２】小川津基準観測所（岩国市）受け持ち区間　小瀬川の小川津基準観測所（岩国市）では、「氾濫注意水位」に到達し、今後、水位はさらに上昇する見込みです。洪水に関する情報に注意してください。</Text>
          </Property>
        </Kind>
        <Areas codeType="河川">
          <Area>
            <Name>小瀬川</Name>
            <Code>8707080001</Code>
          </Area>
        </Areas>
        <Stations>
          <Station>
            <Name>小川津</Name>
            <Code type="水位観測所">87070800010000040</Code>
            <Location>岩国市</Location>
          </Station>
        </Stations>
      </Item>
      <Item>
        <Kind>
          <Name>浸水想定地区</Name>
          <Code>1</Code>
          <Status>対象地域</Status>
          <Property>
            <Type>浸水想定地区</Type>
            <Text>氾濫による浸水が想定される地区※</Text>
          </Property>
        </Kind>
        <Areas>
          <Area codeType="水位観測所">
            <Name>小川津</Name>
            <Code>87070800010000040</Code>
            <Prefecture>広島県</Prefecture>
            <PrefectureCode>34000</PrefectureCode>
            <City>大竹市</City>
            <CityCode>3421100</CityCode>
            <SubCityList>-</SubCityList>
          </Area>
          <Area codeType="水位観測所">
            <Name>小川津</Name>
            <Code>87070800010000040</Code>
            <Prefecture>山口県</Prefecture>
            <PrefectureCode>35000</PrefectureCode>
            <City>岩国市</City>
            <CityCode>3520800</CityCode>
            <SubCityList>-</SubCityList>
          </Area>
          <Area codeType="水位観測所">
            <Name>両国橋</Name>
            <Code>87070800010000041</Code>
            <Prefecture>広島県</Prefecture>
            <PrefectureCode>34000</PrefectureCode>
            <City>大竹市</City>
            <CityCode>3421100</CityCode>
            <SubCityList>-</SubCityList>
          </Area>
          <Area codeType="水位観測所">
            <Name>両国橋</Name>
            <Code>87070800010000041</Code>
            <Prefecture>山口県</Prefecture>
            <PrefectureCode>35000</PrefectureCode>
            <City>岩国市</City>
            <CityCode>3520800</CityCode>
            <SubCityList>-</SubCityList>
          </Area>
          <Area codeType="水位観測所">
            <Name>両国橋</Name>
            <Code>87070800010000041</Code>
            <Prefecture>山口県</Prefecture>
            <PrefectureCode>35000</PrefectureCode>
            <City>和木町</City>
            <CityCode>3532100</CityCode>
            <SubCityList>-</SubCityList>
          </Area>
        </Areas>
      </Item>
    </Warning>
    <MeteorologicalInfos type="雨量情報">
      <MeteorologicalInfo>
        <DateTime>2026-07-07T14:40:00+09:00</DateTime>
        <Item>
          <Kind>
            <Name>雨量</Name>
            <Property>
              <Type>雨量</Type>
              <Text>多いところで1時間に21ミリの雨が降っています。</Text>
            </Property>
          </Kind>
        </Item>
      </MeteorologicalInfo>
      <TimeSeriesInfo>
        <TimeDefines>
          <TimeDefine timeId="1">
            <DateTime>2026-07-07T02:30:00+09:00</DateTime>
            <Duration>PT12H0M</Duration>
            <Name>７日２時３０分から７日１４時３０分までの流域平均雨量</Name>
          </TimeDefine>
          <TimeDefine timeId="2">
            <DateTime>2026-07-07T14:30:00+09:00</DateTime>
            <Duration>PT3H0M</Duration>
            <Name>７日１４時３０分から７日１７時３０分までの流域平均雨量の見込み</Name>
          </TimeDefine>
        </TimeDefines>
        <Item>
          <Kind>
            <Name>雨量</Name>
            <Property>
              <Type>雨量</Type>
              <PrecipitationPart>
                <jmx_eb:Precipitation type="流域平均雨量" unit="ミリ" refID="1">100</jmx_eb:Precipitation>
                <jmx_eb:Precipitation type="流域平均雨量" unit="ミリ" refID="2">39</jmx_eb:Precipitation>
              </PrecipitationPart>
            </Property>
          </Kind>
          <Area>
            <Name>小瀬川流域</Name>
          </Area>
        </Item>
      </TimeSeriesInfo>
    </MeteorologicalInfos>
    <MeteorologicalInfos type="水位・流量情報">
      <TimeSeriesInfo>
        <TimeDefines>
          <TimeDefine timeId="1">
            <DateTime>2026-07-07T14:30:00+09:00</DateTime>
            <Name>現況</Name>
          </TimeDefine>
          <TimeDefine timeId="2">
            <DateTime>2026-07-07T15:30:00+09:00</DateTime>
            <Name>１時間後</Name>
          </TimeDefine>
          <TimeDefine timeId="3">
            <DateTime>2026-07-07T16:30:00+09:00</DateTime>
            <Name>２時間後</Name>
          </TimeDefine>
          <TimeDefine timeId="4">
            <DateTime>2026-07-07T17:30:00+09:00</DateTime>
            <Name>３時間後</Name>
          </TimeDefine>
          <TimeDefine timeId="5">
            <DateTime>2026-07-07T18:30:00+09:00</DateTime>
            <Name>４時間後</Name>
          </TimeDefine>
          <TimeDefine timeId="6">
            <DateTime>2026-07-07T19:30:00+09:00</DateTime>
            <Name>５時間後</Name>
          </TimeDefine>
          <TimeDefine timeId="7">
            <DateTime>2026-07-07T20:30:00+09:00</DateTime>
            <Name>６時間後</Name>
          </TimeDefine>
        </TimeDefines>
        <Item>
          <Kind>
            <Name>水位</Name>
            <Property>
              <Type>水位</Type>
              <WaterLevelPart>
                <jmx_eb:WaterLevel type="水位" refID="1" unit="m" condition="正常">4.31</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="1">2</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="2" unit="m" condition="正常">4.56</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="2">2</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="3" unit="m" condition="正常">4.70</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="3">2</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="4" unit="m" condition="正常">4.72</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="4">2</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="5" unit="m" condition="正常">4.67</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="5">2</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="6" unit="m" condition="正常">4.57</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="6">2</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="7" unit="m" condition="正常">4.41</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="7">2</jmx_eb:WaterLevel>
              </WaterLevelPart>
            </Property>
          </Kind>
          <Station>
            <Name>小川津</Name>
            <Code type="水位観測所">87070800010000040</Code>
            <Location>岩国市</Location>
          </Station>
        </Item>
        <Item>
          <Kind>
            <Name>水位</Name>
            <Property>
              <Type>水位</Type>
              <WaterLevelPart>
                <jmx_eb:WaterLevel type="水位" refID="1" unit="m" condition="正常">3.30</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="1">1</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="2" unit="m" condition="正常">3.54</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="2">1</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="3" unit="m" condition="正常">3.71</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="3">1</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="4" unit="m" condition="正常">3.81</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="4">1</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="5" unit="m" condition="正常">3.82</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="5">1</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="6" unit="m" condition="正常">3.79</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="6">1</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="7" unit="m" condition="正常">3.71</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="7">1</jmx_eb:WaterLevel>
              </WaterLevelPart>
            </Property>
          </Kind>
          <Station>
            <Name>両国橋</Name>
            <Code type="水位観測所">87070800010000041</Code>
            <Location>岩国市</Location>
          </Station>
        </Item>
      </TimeSeriesInfo>
    </MeteorologicalInfos>
    <OfficeInfo>
      <Office type="水位関係">
        <Name>太田川河川事務所</Name>
        <Code>22333</Code>
        <ContactInfo>国土交通省 太田川河川事務所 調査設計課 082-222-9245</ContactInfo>
        <URI>https://www.river.go.jp/</URI>
      </Office>
      <Office type="気象関係">
        <Name>広島地方気象台</Name>
        <ContactInfo>気象庁 広島地方気象台 082-223-3951</ContactInfo>
        <URI>https://www.jma.go.jp/</URI>
      </Office>
      <Office type="気象関係">
        <Name>下関地方気象台</Name>
        <ContactInfo>気象庁 下関地方気象台 083-234-4006</ContactInfo>
        <URI>https://www.jma.go.jp/</URI>
      </Office>
    </OfficeInfo>
    <AdditionalInfo>
      <FloodForecastAddition>
        <HydrometricStationPart>
          <Area codeType="水位観測所">
            <Name>小川津</Name>
            <Code>87070800010000040</Code>
            <SubCityList>広島県大竹市- 山口県岩国市-</SubCityList>
            <Location>岩国市</Location>
          </Area>
          <ChargeSection>小瀬川
左岸：弥栄ダム下流から前淵橋まで
右岸：弥栄ダム下流から前淵橋まで</ChargeSection>
          <Criteria>
            <jmx_eb:WaterLevel type="レベル１水防団待機水位" unit="m" condition="有効">2.60</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル２氾濫注意水位" unit="m" condition="有効">4.00</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル３避難判断水位" unit="m" condition="有効">5.70</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル４氾濫危険水位" unit="m" condition="有効">6.20</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="計画高水位" unit="m" condition="有効">6.492</jmx_eb:WaterLevel>
          </Criteria>
        </HydrometricStationPart>
        <HydrometricStationPart>
          <Area codeType="水位観測所">
            <Name>両国橋</Name>
            <Code>87070800010000041</Code>
            <SubCityList>広島県大竹市- 山口県岩国市- 山口県和木町-</SubCityList>
            <Location>岩国市</Location>
          </Area>
          <ChargeSection>小瀬川
左岸：前淵橋から海まで
右岸：前淵橋から海まで</ChargeSection>
          <Criteria>
            <jmx_eb:WaterLevel type="レベル１水防団待機水位" unit="m" condition="有効">2.80</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル２氾濫注意水位" unit="m" condition="有効">3.90</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル３避難判断水位" unit="m" condition="有効">4.40</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル４氾濫危険水位" unit="m" condition="有効">4.90</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="計画高水位" unit="m" condition="有効">6.074</jmx_eb:WaterLevel>
          </Criteria>
        </HydrometricStationPart>
      </FloodForecastAddition>
    </AdditionalInfo>
  </Body>
</Report>
