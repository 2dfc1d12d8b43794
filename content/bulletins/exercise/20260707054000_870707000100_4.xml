<?xml version="1.0" encoding="UTF-8"?>
<Report xmlns="http://xml.kishou.go.jp/jmaxml1/">
  <Control>
    <Title>指定河川洪水予報</Title>
    <DateTime>2026-07-07T05:40:00Z</DateTime>
    <Status>訓練</Status>
    <EditorialOffice>山口河川国道事務所</EditorialOffice>
    <PublishingOffice>山口河川国道事務所 下関地方気象台</PublishingOffice>
  </Control>
  <Head xmlns="http://xml.kishou.go.jp/jmaxml1/informationBasis1/">
    <Title>佐波川レベル５氾濫特別警報</Title>
    <ReportDateTime>2026-07-07T14:40:00+09:00</ReportDateTime>
    <TargetDateTime>2026-07-07T14:40:00+09:00</TargetDateTime>
    <EventID>870707000100</EventID>
    <InfoType>発表</InfoType>
    <Serial>4</Serial>
    <InfoKind>指定河川洪水予報</InfoKind>
    <InfoKindVersion>1.1_1</InfoKindVersion>
    <Headline>
      <Text>【警戒レベル５相当情報［洪水］】〔継続〕《氾濫発生》佐波川では、越水による氾濫が発生　氾濫発生箇所：佐波川山口市徳地の訓練想定地点（右岸）</Text>
      <Information type="指定河川洪水予報（予報区域）">
        <Item>
          <Kind>
            <Name>レベル５氾濫特別警報</Name>
            <Code>51</Code>
            <Condition>レベル５氾濫特別警報</Condition>
          </Kind>
          <Areas codeType="指定河川洪水予報（予報区域）">
            <Area>
              <Name>佐波川</Name>
              <Code>870707000100</Code>
            </Area>
          </Areas>
        </Item>
      </Information>
      <Information type="指定河川洪水予報（河川）">
        <Item>
          <Kind>
            <Name>レベル５氾濫特別警報</Name>
            <Code>51</Code>
            <Condition>レベル５氾濫特別警報</Condition>
          </Kind>
          <Areas codeType="河川">
            <Area>
              <Name>佐波川</Name>
              <Code>8707070001</Code>
            </Area>
          </Areas>
        </Item>
      </Information>
      <Information type="指定河川洪水予報（府県予報区等）">
        <Item>
          <Kind>
            <Name>レベル５氾濫特別警報</Name>
            <Code>51</Code>
            <Condition>レベル５氾濫特別警報</Condition>
          </Kind>
          <Areas codeType="気象情報／府県予報区・細分区域等">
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
            <Text>【警戒レベル２】新橋基準観測所（防府市）受け持ち区間　佐波川の新橋基準観測所（防府市）では、「氾濫注意水位」に到達しており、今後、水位はさらに上昇する見込みです。引き続き、洪水に関する情報に注意してください。</Text>
          </Property>
        </Kind>
        <Areas codeType="河川">
          <Area>
            <Name>佐波川</Name>
            <Code>8707070001</Code>
          </Area>
        </Areas>
        <Stations>
          <Station>
            <Name>新橋</Name>
            <Code type="水位観測所">87070700010000001</Code>
            <Location>防府市</Location>
          </Station>
        </Stations>
      </Item>
      <Item>
        <Kind>
          <Property>
            <Type>主文</Type>
            <Text>【警戒レベル５相当】災害が発生しています。佐波川では、山口市徳地の訓練想定地点（右岸）付近において越水による氾濫の発生を確認しました。直ちに、市町村からの避難情報を確認するとともに、各自安全確保を図るなど、適切な防災行動をとってください。</Text>
          </Property>
        </Kind>
        <Areas codeType="河川">
          <Area>
            <Name>佐波川</Name>
            <Code>8707070001</Code>
          </Area>
        </Areas>
        <Stations>
          <Station>
            <Name>漆尾</Name>
            <Code type="水位観測所">87070700010000005</Code>
            <Location>山口市</Location>
          </Station>
        </Stations>
      </Item>
      <Item>
        <Kind>
          <Property>
            <Type>主文</Type>
            <Text>【警戒レベル２】堀基準観測所（山口市）受け持ち区間　佐波川の堀基準観測所（山口市）では、「氾濫注意水位」に到達していますが、今後、水位は低下する見込みです。引き続き、洪水に関する情報に注意してください。</Text>
          </Property>
        </Kind>
        <Areas codeType="河川">
          <Area>
            <Name>佐波川</Name>
            <Code>8707070001</Code>
          </Area>
        </Areas>
        <Stations>
          <Station>
            <Name>堀</Name>
            <Code type="水位観測所">87070700010000002</Code>
            <Location>山口市</Location>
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
            <Name>新橋</Name>
            <Code>87070700010000001</Code>
            <Prefecture>山口県</Prefecture>
            <PrefectureCode>35000</PrefectureCode>
            <City>防府市</City>
            <CityCode>3520600</CityCode>
            <SubCityList>-</SubCityList>
          </Area>
          <Area codeType="水位観測所">
            <Name>漆尾</Name>
            <Code>87070700010000005</Code>
            <Prefecture>山口県</Prefecture>
            <PrefectureCode>35000</PrefectureCode>
            <City>防府市</City>
            <CityCode>3520600</CityCode>
            <SubCityList>-</SubCityList>
          </Area>
          <Area codeType="水位観測所">
            <Name>漆尾</Name>
            <Code>87070700010000005</Code>
            <Prefecture>山口県</Prefecture>
            <PrefectureCode>35000</PrefectureCode>
            <City>山口市</City>
            <CityCode>3520300</CityCode>
            <SubCityList>-</SubCityList>
          </Area>
          <Area codeType="水位観測所">
            <Name>堀</Name>
            <Code>87070700010000002</Code>
            <Prefecture>山口県</Prefecture>
            <PrefectureCode>35000</PrefectureCode>
            <City>山口市</City>
            <CityCode>3520300</CityCode>
            <SubCityList>-</SubCityList>
          </Area>
        </Areas>
      </Item>
      <Item>
        <Kind>
          <Name>浸水想定地区（氾濫発生情報）</Name>
          <Code>2</Code>
          <Status>対象地域</Status>
          <Property>
            <Type>浸水想定地区（氾濫発生情報）</Type>
            <Text>山口市徳地の訓練想定地点（右岸）からの氾濫による浸水が想定される地区は以下のとおりです。</Text>
          </Property>
        </Kind>
        <Areas>
          <Area>
            <Name>山口県山口市</Name>
            <Prefecture>山口県</Prefecture>
            <PrefectureCode>35000</PrefectureCode>
            <City>山口市</City>
            <CityCode>3520300</CityCode>
            <SubCityList>訓練想定地区</SubCityList>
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
              <Text>多いところで1時間に36ミリの雨が降っています。</Text>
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
                <jmx_eb:Precipitation type="流域平均雨量" unit="ミリ" refID="1">220</jmx_eb:Precipitation>
                <jmx_eb:Precipitation type="流域平均雨量" unit="ミリ" refID="2">61</jmx_eb:Precipitation>
              </PrecipitationPart>
            </Property>
          </Kind>
          <Area>
            <Name>佐波川流域</Name>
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
                <jmx_eb:WaterLevel type="水位" refID="1" unit="m" condition="正常">3.97</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="1">2</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="2" unit="m" condition="正常">4.26</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="2">3</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="3" unit="m" condition="正常">4.45</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="3">3</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="4" unit="m" condition="正常">4.53</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="4">3</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="5" unit="m" condition="正常">4.51</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="5">3</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="6" unit="m" condition="正常">4.43</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="6">3</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="7" unit="m" condition="正常">4.30</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="7">3</jmx_eb:WaterLevel>
              </WaterLevelPart>
            </Property>
          </Kind>
          <Station>
            <Name>新橋</Name>
            <Code type="水位観測所">87070700010000001</Code>
            <Location>防府市</Location>
          </Station>
        </Item>
        <Item>
          <Kind>
            <Name>水位</Name>
            <Property>
              <Type>水位</Type>
              <WaterLevelPart>
                <jmx_eb:WaterLevel type="水位" refID="1" unit="m" condition="正常">4.47</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="1">5</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="2" unit="m" condition="正常">4.56</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="2">5</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="3" unit="m" condition="正常">4.53</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="3">5</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="4" unit="m" condition="正常">4.43</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="4">5</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="5" unit="m" condition="正常">4.26</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="5">4</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="6" unit="m" condition="正常">4.04</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="6">4</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="7" unit="m" condition="正常">3.77</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="7">3</jmx_eb:WaterLevel>
              </WaterLevelPart>
            </Property>
          </Kind>
          <Station>
            <Name>漆尾</Name>
            <Code type="水位観測所">87070700010000005</Code>
            <Location>山口市</Location>
          </Station>
        </Item>
        <Item>
          <Kind>
            <Name>水位</Name>
            <Property>
              <Type>水位</Type>
              <WaterLevelPart>
                <jmx_eb:WaterLevel type="水位" refID="1" unit="m" condition="正常">3.63</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="1">2</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="2" unit="m" condition="正常">3.52</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="2">2</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="3" unit="m" condition="正常">3.36</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="3">2</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="4" unit="m" condition="正常">3.16</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="4">2</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="5" unit="m" condition="正常">2.93</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="5">1</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="6" unit="m" condition="正常">2.69</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="6">1</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="水位" refID="7" unit="m" condition="正常">2.44</jmx_eb:WaterLevel>
                <jmx_eb:WaterLevel type="レベル" refID="7">1</jmx_eb:WaterLevel>
              </WaterLevelPart>
            </Property>
          </Kind>
          <Station>
            <Name>堀</Name>
            <Code type="水位観測所">87070700010000002</Code>
            <Location>山口市</Location>
          </Station>
        </Item>
      </TimeSeriesInfo>
    </MeteorologicalInfos>
    <OfficeInfo>
      <Office type="水位関係">
        <Name>山口河川国道事務所</Name>
        <Code>22347</Code>
        <ContactInfo>国土交通省 山口河川国道事務所 河川管理課 0835-22-1890</ContactInfo>
        <URI>https://www.river.go.jp/</URI>
      </Office>
      <Office type="気象関係">
        <Name>下関地方気象台</Name>
        <ContactInfo>気象庁 福岡管区気象台 気象防災部 予報課 092-401-0950</ContactInfo>
        <URI>https://www.jma.go.jp/</URI>
      </Office>
    </OfficeInfo>
    <AdditionalInfo>
      <FloodForecastAddition>
        <HydrometricStationPart>
          <Area codeType="水位観測所">
            <Name>新橋</Name>
            <Code>87070700010000001</Code>
            <SubCityList>山口県防府市-</SubCityList>
            <Location>防府市</Location>
          </Area>
          <ChargeSection>佐波川
左岸：佐波川10.5km金波地先から海まで
右岸：佐波川10.5km金波地先から海まで</ChargeSection>
          <Criteria>
            <jmx_eb:WaterLevel type="レベル１水防団待機水位" unit="m" condition="有効">2.70</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル２氾濫注意水位" unit="m" condition="有効">3.40</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル３避難判断水位" unit="m" condition="有効">4.20</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル４氾濫危険水位" unit="m" condition="有効">4.60</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル５氾濫発生水位" unit="m" condition="有効">4.97</jmx_eb:WaterLevel>
          </Criteria>
        </HydrometricStationPart>
        <HydrometricStationPart>
          <Area codeType="水位観測所">
            <Name>漆尾</Name>
            <Code>87070700010000005</Code>
            <SubCityList>山口県防府市- 山口県山口市-</SubCityList>
            <Location>山口市</Location>
          </Area>
          <ChargeSection>佐波川
左岸：島地川合流点から佐波川10.5km金波地先まで
右岸：島地川合流点から佐波川10.5km金波地先まで</ChargeSection>
          <Criteria>
            <jmx_eb:WaterLevel type="レベル１水防団待機水位" unit="m" condition="有効">2.30</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル２氾濫注意水位" unit="m" condition="有効">3.40</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル３避難判断水位" unit="m" condition="有効">3.60</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル４氾濫危険水位" unit="m" condition="有効">4.00</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル５氾濫発生水位" unit="m" condition="有効">4.32</jmx_eb:WaterLevel>
          </Criteria>
        </HydrometricStationPart>
        <HydrometricStationPart>
          <Area codeType="水位観測所">
            <Name>堀</Name>
            <Code>87070700010000002</Code>
            <SubCityList>山口県山口市-</SubCityList>
            <Location>山口市</Location>
          </Area>
          <ChargeSection>佐波川
左岸：中国自動車道から島地川合流点まで
右岸：中国自動車道から島地川合流点まで</ChargeSection>
          <Criteria>
            <jmx_eb:WaterLevel type="レベル１水防団待機水位" unit="m" condition="有効">2.00</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル２氾濫注意水位" unit="m" condition="有効">3.00</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル３避難判断水位" unit="m" condition="有効">3.90</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル４氾濫危険水位" unit="m" condition="有効">4.30</jmx_eb:WaterLevel>
            <jmx_eb:WaterLevel type="レベル５氾濫発生水位" unit="m" condition="有効">4.92</jmx_eb:WaterLevel>
          </Criteria>
        </HydrometricStationPart>
      </FloodForecastAddition>
    </AdditionalInfo>
  </Body>
</Report>
